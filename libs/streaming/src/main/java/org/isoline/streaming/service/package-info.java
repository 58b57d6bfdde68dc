/** What makes each service a Micronaut application: its start, its health and its metrics. */
@NullMarked
package org.isoline.streaming.service;

import org.jspecify.annotations.NullMarked;
