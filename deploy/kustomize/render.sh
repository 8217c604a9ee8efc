#!/bin/bash
# Prints operator.generated.yaml from the chart, with the sandbox's Helm if it has been built.
set -euo pipefail
PATH=${SPARKJOB_SANDBOX:-/var/tmp/sparkjob-sandbox}/bin:$PATH
echo '# Generated from the chart by "npm run generate:kustomize".'
helm template sparkjob-operator "$(dirname "$0")/../../charts/sparkjob-operator" --namespace sparkjob \
  --set crds.install=false --no-hooks |
  sed -e '/^# Source:/d' -e '/managed-by: Helm/d' -e '/helm.sh\//d' -e '/^ *$/d'
