from pyspark import SparkContext

with SparkContext() as spark:
    print("Backfilled", spark.range(365).count(), "days")
