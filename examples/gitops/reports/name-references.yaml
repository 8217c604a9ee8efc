# Tells Kustomize where a SparkJob names ConfigMaps.
nameReference:
  - kind: ConfigMap
    fieldSpecs:
      - { kind: SparkJob, path: spec/appFilesFrom/configMapRef/name }
      - { kind: SparkJob, path: spec/confFilesFrom/configMapRef/name }
