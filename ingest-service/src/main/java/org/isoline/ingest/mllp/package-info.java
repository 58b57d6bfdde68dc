/** HL7 v2 over MLLP: the listener, and the ECG in a monitor's messages. */
@NullMarked
package org.isoline.ingest.mllp;

import org.jspecify.annotations.NullMarked;
