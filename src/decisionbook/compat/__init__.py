"""All that only earlier releases' notebooks and imports need. Nothing else imports it."""
