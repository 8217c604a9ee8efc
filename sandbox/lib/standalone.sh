# A standalone master with its REST server, and one worker.

start_standalone() {
  local home=$CACHE/spark-${SPARKS[0]}
  local spark=(JAVA_HOME="$CACHE/quick-java" SPARK_HOME="$home" SPARK_LOCAL_IP="$NODE_IP" SPARK_DAEMON_MEMORY=256m)
  daemon master "${spark[@]}" SPARK_MASTER_OPTS=-Dspark.master.rest.enabled=true \
    "$home/bin/spark-class" org.apache.spark.deploy.master.Master --host "$NODE_IP"
  await "the standalone master" http "http://$NODE_IP:8080/json/"
  daemon worker "${spark[@]}" "$home/bin/spark-class" org.apache.spark.deploy.worker.Worker \
    --host "$NODE_IP" --cores 8 --memory 8g --work-dir "$RUN/log/standalone-work" "spark://$NODE_IP:7077"
}

has_worker() { http "http://$NODE_IP:8080/json/" | jq -e '.aliveworkers == 1'; }

await_standalone() { await "the standalone worker" has_worker; }
