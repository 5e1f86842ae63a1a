"""Works out what the templates show: charts, maps, plans and sheets."""
