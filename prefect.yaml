# `karnama serve` deploys these for you. To do it yourself, see "Your own Prefect server" in docs/operating.md.
# Paths are relative to the folder that `prefect deploy --all` is run in.
name: karnama

definitions:
  work_pool: &pool
    name: karnama
    job_variables:
      # A run imports Prefect before Karnama, so Karnama's own defaults would come too late.
      env:
        DO_NOT_TRACK: "1"
        PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY: "false"
        PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS: "false"
        OPENBLAS_NUM_THREADS: "1"
        MKL_NUM_THREADS: "1"

deployments:
  - name: scheduled-refresh
    description: Read what is new in the inbox, check it, run the models and publish one version.
    entrypoint: karnama.flows.refresh.refresh
    parameters:
      inbox: inbox
      lake: lake
      # Runs of one deployment queue in Prefect. Against any other writer, a run waits for the lake's own lock.
      wait_minutes: 120
    schedules:
      - slug: nightly
        cron: "0 2 * * *"
        timezone: Asia/Tehran
    concurrency_limit: 1
    work_pool: *pool

  - name: models-only
    description: Bring the models up to date with the data that the lake already holds.
    entrypoint: karnama.flows.refresh.run_models
    parameters:
      lake: lake
      wait_minutes: 120
    concurrency_limit: 1
    work_pool: *pool

  - name: what-if
    description: Solve one scenario of the general equilibrium model. The lake is not changed.
    entrypoint: karnama.flows.what_if.what_if
    parameters:
      lake: lake
    work_pool: *pool
