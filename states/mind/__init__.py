"""The person behind the responses: workload, fatigue, attention, and how strongly they answer."""
