# Container images, built with buildah from a Debian root file system. No image registry is used.

# In a mount namespace of its own, so that a build that fails or is killed leaves nothing mounted.
buildah() {
  unshare --mount buildah --root "$CACHE/buildah" --runroot "$CACHE/buildah-run" --storage-driver overlay "$@"
}

# build_image NAME DOCKERFILE CONTEXT [FLAGS...]
build_image() {
  logged "$CACHE/log/buildah.log" buildah build --isolation chroot --layers --force-rm --pull-never --format docker \
    --tag "$1" --file "$2" "${@:4}" "$3"
}

save_image() {
  rm -f "$2"
  logged "$CACHE/log/buildah.log" buildah push "$1" "docker-archive:$2:$1"
}

# Takes this machine's package sources and certificates, so that an image can fetch whatever this machine can.
debian_image() {
  local context=$CACHE/partial sources=(/etc/apt/sources.list.d/debian.source[s])
  logged "$CACHE/log/mmdebstrap.log" mmdebstrap --variant=apt --dpkgopt='path-exclude=/usr/share/doc/*' \
    bookworm "$context/root.tar" "${sources[@]}"
  cp /etc/ssl/certs/ca-certificates.crt "$context"
  build_image localhost/debian "$HERE/images/debian.Dockerfile" "$context"
  touch "$1"
}

# Stands in for node:24-slim. The npm registry carries Node's own builds, with their headers.
node_image() {
  local context=$CACHE/partial
  logged "$CACHE/log/npm.log" npm install --prefix "$context" --ignore-scripts --no-save --no-bin-links \
    "node@npm:node-linux-$(node -p process.arch)@$NODE" "npm@$NPM"
  build_image localhost/node "$HERE/images/node.Dockerfile" "$context" --build-arg "REGISTRY=$(npm config get registry)"
  touch "$1"
}

pause_image() {
  build_image localhost/pause:1 "$HERE/images/pause.Dockerfile" "$HERE/images"
  save_image localhost/pause:1 "$1"
}

# It has the published image's name, so that the examples run as they are.
spark_image() {
  local context=$CACHE/partial/context name=docker.io/apache/spark:$1
  mkdir "$context"
  cp -al "$CACHE/spark-$1" "$context/spark"
  cp -r "$CACHE/sum-job.jar" "$HERE"/{images/spark-entrypoint.sh,quick-java} "$context"
  cp "$CACHE/classes-$1.txt" "$context/quick-java/classes.txt"
  build_image "$name" "$HERE/images/spark.Dockerfile" "$context"
  save_image "$name" "$2"
}

build_images() {
  local version files=$HERE/images debian=$HERE/images/debian.Dockerfile
  make_once images/debian.built "$(fingerprint "$debian")" "building the Debian image (about 1 min)" debian_image
  make_once images/node.built "$NODE $NPM $(fingerprint "$debian" "$files/node.Dockerfile")" \
    "building the Node $NODE image (about 20 s)" node_image
  make_once images/pause.tar "$(fingerprint "$debian" "$files/pause.Dockerfile")" "building the pause image" pause_image
  for version in "${SPARKS[@]}"; do
    make_once "images/spark-$version.tar" "$(fingerprint "$debian" "$files"/spark* "$HERE"/{job,quick-java}/*)" \
      "building the Spark $version image (about 2 min)" spark_image "$version"
  done
}

# The tag is the image's own id, so a changed operator rolls out and an unchanged one is left alone.
operator_image() {
  local project=${HERE%/*} name=docker.io/library/sparkjob-operator tag
  # No registry can be reached from inside the namespace, so there the last build is used.
  if [ -z "${SPARKJOB_INSIDE_SANDBOX:-}" ]; then
    timed "building the Dockerfile (about 2 min the first time, then seconds)" \
      build_image localhost/operator "$project/Dockerfile" "$project" --build-arg BASE_IMAGE=localhost/node
  fi
  tag=$(buildah images --format '{{.ID}}' localhost/operator)
  if part_is_up node && [ -z "$(node_ctr images list --quiet "name==$name:$tag")" ]; then
    rm -f "$RUN/node/operator.tar"
    logged "$CACHE/log/buildah.log" buildah push localhost/operator "docker-archive:$RUN/node/operator.tar:$name:$tag"
    import_image "$RUN/node/operator.tar"
  fi
  echo "$tag"
}
