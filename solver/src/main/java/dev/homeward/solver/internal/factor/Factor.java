package dev.homeward.solver.internal.factor;

import dev.homeward.solver.internal.newton.Row;

/** One measurement on its way into a map. */
public interface Factor {
    Kind kind();

    /** The variable in whose frame it is measured. */
    VariableId from();

    VariableId to();

    /** Its terms of the cost. Their derivatives, readings and saved form follow from this. */
    Row row();

    /** Writes its event, but for the time, as {@link Kind#reader()} reads it. */
    void write(EventWords.Writer out);
}
