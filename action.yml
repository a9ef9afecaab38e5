name: Tribunal
description: Review a pull request with specialist personas, and post each checked finding once.
branding:
  icon: check-square
  color: gray-dark

inputs:
  model:
    description: Model of the specialists. By default, the usual model of the provider whose key is given.
  lead-model:
    description: Model of the lead. By default, the same model.
  profile:
    description: Set of personas, in place of the one in the repository's config.
  github-token:
    description: Token that reads the pull request and posts the review.
    default: ${{ github.token }}
  sarif:
    description: Scanner results (SARIF or ESLint JSON), one path a line, relative to the workspace.
  fail-on-verdict:
    description: Whether a blocking or incomplete verdict fails the step.
    default: "true"
  anthropic-api-key:
    description: Key for Anthropic's models.
  openai-api-key:
    description: Key for OpenAI's models, or for a compatible server.
  gemini-api-key:
    description: Key for Gemini models.
  openrouter-api-key:
    description: Key for OpenRouter.
  mistral-api-key:
    description: Key for Mistral's models.
  deepseek-api-key:
    description: Key for DeepSeek's models.
  groq-api-key:
    description: Key for Groq.
  azure-api-key:
    description: Key for Azure OpenAI.

outputs:
  verdict:
    description: One of approve, request_changes, block, incomplete and skipped.
    value: ${{ steps.review.outputs.verdict }}

runs:
  using: composite
  steps:
    # Not actions/setup-node, which would change the Node of the job's later steps. The install brings its own.
    - id: install
      name: Install Tribunal
      shell: bash
      working-directory: ${{ github.action_path }}
      run: node scripts/ready.js

    - id: review
      name: Review
      shell: bash
      working-directory: ${{ github.action_path }}
      # Under their own names, so that an input left empty does not blank a variable that the workflow set.
      env:
        INPUT_MODEL: ${{ inputs.model }}
        INPUT_LEAD_MODEL: ${{ inputs.lead-model }}
        INPUT_PROFILE: ${{ inputs.profile }}
        INPUT_GITHUB_TOKEN: ${{ inputs.github-token }}
        INPUT_SARIF: ${{ inputs.sarif }}
        INPUT_FAIL_ON_VERDICT: ${{ inputs.fail-on-verdict }}
        INPUT_ANTHROPIC_API_KEY: ${{ inputs.anthropic-api-key }}
        INPUT_OPENAI_API_KEY: ${{ inputs.openai-api-key }}
        INPUT_GEMINI_API_KEY: ${{ inputs.gemini-api-key }}
        INPUT_OPENROUTER_API_KEY: ${{ inputs.openrouter-api-key }}
        INPUT_MISTRAL_API_KEY: ${{ inputs.mistral-api-key }}
        INPUT_DEEPSEEK_API_KEY: ${{ inputs.deepseek-api-key }}
        INPUT_GROQ_API_KEY: ${{ inputs.groq-api-key }}
        INPUT_AZURE_API_KEY: ${{ inputs.azure-api-key }}
      # `exec` lets a cancellation reach the review. One stream keeps all text behind the line that stops commands.
      run: exec node bin/tribunal.js action 2>&1
