"""Named formulas, each derived by the engine when it is first asked for."""
