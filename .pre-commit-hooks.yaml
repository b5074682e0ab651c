- id: pumpcheck
  name: pumpcheck
  description: Check the pump cases in pumps/. Change `args` to name another folder.
  entry: pumpcheck check
  language: python
  # A changed curve or rule file can fail a case that did not change, so all of them are checked.
  args: [pumps]
  pass_filenames: false
  files: \.(toml|json|ya?ml|csv|tsv|xlsx?|ods|parquet)$
