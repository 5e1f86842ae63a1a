"""Named riders and trucks: their absences, and their lasting links."""
