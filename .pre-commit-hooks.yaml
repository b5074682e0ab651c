- id: pumpcheck
  name: pumpcheck
  description: Check the pump cases in pumps/. Change `args` to name another folder.
  entry: pumpcheck check
  language: python
  # A curve or rule file, changed or deleted, can fail a case that did not change. No pattern of
  # names sees a deletion, so all cases are checked on every commit.
  args: [pumps]
  pass_filenames: false
  always_run: true
