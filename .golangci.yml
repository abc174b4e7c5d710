version: "2"
linters:
  default: standard
  enable: [errorlint, gocritic, misspell, nilerr, revive, unconvert, unparam]
  settings:
    misspell:
      ignore-rules: [analogue, catalogue]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
