/** What every service shares: its start, its ports, its health and its errors. */
@NullMarked
package org.isoline.service;

import org.jspecify.annotations.NullMarked;
