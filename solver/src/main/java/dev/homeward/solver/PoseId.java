package dev.homeward.solver;

/** Names a pose: ids are per robot. */
public record PoseId(String robot, long id) {
    @Override
    public String toString() {
        return "pose " + id + " of '" + robot + "'";
    }
}
