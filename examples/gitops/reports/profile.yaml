apiVersion: sparkjob.dev/v1
kind: SparkProfile
metadata:
  name: reports
spec:
  driver: { coreRequest: 250m, memory: 512m }
  executor: { instances: 1, coreRequest: 250m, memory: 512m }
  retry: { limit: 1 }
