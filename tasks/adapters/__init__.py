"""Between files or lake tables and the plain functions of the surveys and models, for steps and commands alike."""
