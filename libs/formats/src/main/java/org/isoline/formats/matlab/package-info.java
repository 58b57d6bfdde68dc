/** Reads MATLAB files as streams, which the libraries for them do not. */
@NullMarked
package org.isoline.formats.matlab;

import org.jspecify.annotations.NullMarked;
