# Laid out as the published apache/spark images are.
FROM localhost/debian
RUN apt-get update \
  && apt-get install -y --no-install-recommends openjdk-17-jre-headless python3 tini libnss-wrapper procps \
  && rm -rf /var/lib/apt/lists/* /var/cache/apt \
  && groupadd --gid 185 spark \
  && useradd --uid 185 --gid spark --home-dir /nonexistent spark
COPY spark /opt/spark
COPY quick-java /opt/java/tools
RUN /opt/java/tools/archive-classes /opt/spark /opt/java/tools/classes.txt /opt/java/openjdk
COPY sum-job.jar /opt/spark/examples/jars/
COPY spark-entrypoint.sh /opt/entrypoint.sh
ENV SPARK_HOME=/opt/spark JAVA_HOME=/opt/java/openjdk
WORKDIR /opt/spark/work-dir
USER 185:185
ENTRYPOINT ["/opt/entrypoint.sh"]
