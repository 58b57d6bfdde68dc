/** WFDB annotation files. */
@NullMarked
package org.isoline.formats.annotation;

import org.jspecify.annotations.NullMarked;
