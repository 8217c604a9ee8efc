# The platform team's folder: what every job inherits, and may not exceed.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [cluster-profile.yaml]
