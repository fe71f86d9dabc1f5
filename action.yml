name: Pincer
description: Fails a change that adds a fault or breaks a proof, in Go packages or LLVM IR.
branding:
  icon: check-circle
  color: blue

inputs:
  paths:
    description: Go package patterns or files to analyze, one on each line.
    default: ./...
  baseline:
    description: The baseline file. Without it, pincer.toml decides, and then pincer-baseline.json if it exists.
    default: ""
  gate:
    description: What fails, faults or regressions. Without it, pincer.toml decides, and then regressions.
    default: ""
  args:
    description: More flags for pincer check, separated by spaces.
    default: ""
  working-directory:
    description: Where to run.
    default: .

outputs:
  sarif:
    description: The findings as a SARIF file, for github/codeql-action/upload-sarif.
    value: ${{ steps.check.outputs.sarif }}
  markdown:
    description: The findings as a Markdown file, for a pull-request comment.
    value: ${{ steps.check.outputs.markdown }}
  html:
    description: The whole report as one HTML file.
    value: ${{ steps.check.outputs.html }}

runs:
  using: composite
  steps:
    - name: Build Pincer
      shell: bash
      run: GOTOOLCHAIN=auto GOWORK=off GOOS= GOARCH= go build -C "$GITHUB_ACTION_PATH" -trimpath -buildvcs=false -o "$RUNNER_TEMP/pincer-bin/" ./cmd/pincer

    - name: Run pincer check
      id: check
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      # Inputs travel in the environment, so that the shell never reads them as code.
      env:
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_BASELINE: ${{ inputs.baseline }}
        INPUT_GATE: ${{ inputs.gate }}
        INPUT_ARGS: ${{ inputs.args }}
      run: bash "$GITHUB_ACTION_PATH/.github/action.sh" "$RUNNER_TEMP/pincer-bin/pincer"
