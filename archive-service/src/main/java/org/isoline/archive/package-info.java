/** The service that keeps the recordings in files. */
@NullMarked
package org.isoline.archive;

import org.jspecify.annotations.NullMarked;
