version: "2"
linters:
  default: standard
  enable: [errorlint, exhaustive, gocritic, misspell, nilerr, revive, unconvert, unparam]
  settings:
    exhaustive:
      # A switch over events is marked, so that a new kind cannot be forgotten.
      explicit-exhaustive-switch: true
    misspell:
      ignore-rules: [analogue, catalogue]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
