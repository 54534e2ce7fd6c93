"""From stored analyses to tables, capacities and fragility curves."""
