# Argo CD shows a job's health once it has the script in deploy/argocd.
apiVersion: argoproj.io/v1alpha1
kind: Application
metadata:
  name: reports
  namespace: argocd
spec:
  project: default
  source: { repoURL: https://git.example.com/data/jobs.git, path: reports }
  destination: { server: https://kubernetes.default.svc, namespace: default }
  syncPolicy:
    automated: { prune: true, selfHeal: true }
