/** DICOM waveforms. */
@NullMarked
package org.isoline.formats.dicom;

import org.jspecify.annotations.NullMarked;
