/** Reads tables of numbers as people and their devices save them. */
@NullMarked
package org.isoline.formats.text;

import org.jspecify.annotations.NullMarked;
