pnslice_core::export_slicer!(slicer::RakowCtl);
