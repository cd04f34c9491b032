package diag

// DamagedStore means that a store has lost a run, or its result.
const DamagedStore Code = "damaged_store"
