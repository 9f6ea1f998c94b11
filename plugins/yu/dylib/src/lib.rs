pnslice_core::export_slicer!(slicer::Yu);
