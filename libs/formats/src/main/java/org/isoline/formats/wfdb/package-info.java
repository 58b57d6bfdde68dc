/** PhysioNet's WFDB records. */
@NullMarked
package org.isoline.formats.wfdb;

import org.jspecify.annotations.NullMarked;
