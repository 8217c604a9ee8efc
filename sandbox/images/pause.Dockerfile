FROM localhost/debian
USER 65535:65535
ENTRYPOINT ["/usr/bin/sleep", "infinity"]
