"""The code behind `benches/run`. `cli` is the entry point; most other modules are sections."""
