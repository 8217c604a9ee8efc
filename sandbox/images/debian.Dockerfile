FROM scratch
ADD root.tar /
COPY ca-certificates.crt /usr/local/share/host-certificates.crt
ENV PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin
# Debian's Java packages expect this folder.
RUN mkdir -p /usr/share/man/man1
