"""A user's own discretisation."""
