"""All that the prover knows of ℓ and μ. What is assumed of them stands in `signatures`."""
