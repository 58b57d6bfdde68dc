/** The ingest service: devices and archives to ecg.raw. */
@NullMarked
package org.isoline.ingest;

import org.jspecify.annotations.NullMarked;
