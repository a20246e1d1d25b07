"""Local losses that no one operates: bends, tees, reducers, orifices and equipment."""
