/** The worker: verticles that each poll, solve and commit one transaction a step. */
@NullMarked
package dev.homeward.worker.internal;

import org.jspecify.annotations.NullMarked;
