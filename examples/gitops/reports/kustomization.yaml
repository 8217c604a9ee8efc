# A team's folder. The script stays an ordinary file, and its ConfigMap's name ends in a hash of its text,
# so that a commit which changes the script changes the job's spec and runs it again.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [profile.yaml, backfill.yaml]
configMapGenerator:
  - name: backfill
    files: [backfill.py]
configurations: [name-references.yaml]
