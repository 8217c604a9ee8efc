FROM localhost/debian
ARG REGISTRY
ENV NODE_EXTRA_CA_CERTS=/usr/local/share/host-certificates.crt npm_config_registry=$REGISTRY
COPY node_modules/node/bin/node /usr/local/bin/
COPY node_modules/node/include /usr/local/include
COPY node_modules/npm /usr/local/lib/node_modules/npm
RUN ln -s ../lib/node_modules/npm/bin/npm-cli.js /usr/local/bin/npm \
  && useradd --uid 1000 --create-home node \
  && npm --version
