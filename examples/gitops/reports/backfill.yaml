# No ttlSecondsAfterFinished here: a job that is deleted comes back from Git and runs again.
apiVersion: sparkjob.dev/v1
kind: SparkJob
metadata:
  name: backfill
spec:
  clusterProfile: general
  profiles: [reports]
  # Commit a new value to run it again.
  runId: first
  application: backfill.py
  appFilesFrom:
    - configMapRef: { name: backfill }
