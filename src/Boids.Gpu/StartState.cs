using Boids.Gpu.Backends.Reference;
using Boids.Gpu.Kernels;

namespace Boids.Gpu;

/// <summary>The state that a simulation starts from: drawn from the seed, or given and checked.</summary>
internal static class StartState
{
    /// <summary>The largest coordinate or velocity accepted. Its square still fits float32 with room for sums.</summary>
    public const float Largest = 1e15f;

    public static Frame FromSeed(Scenario scenario, int threads)
    {
        const int Chunk = 16384;
        var frame = new Frame(scenario.Boids, scenario.World.Dimensions);
        Parallel.For(0, ((frame.Count - 1) / Chunk) + 1, new() { MaxDegreeOfParallelism = threads }, chunk =>
        {
            for (int row = chunk * Chunk; row < Math.Min(frame.Count, (chunk + 1) * Chunk); row++)
                DrawBoid(scenario, frame, row);
        });
        return frame;
    }

    /// <summary>Wraps positions into a periodic world, in place, and refuses a state that the world cannot hold.</summary>
    public static void Admit(Frame state, World world)
    {
        if (state.Dimensions != world.Dimensions)
        {
            throw new BadInputException(
                $"The boids are {state.Dimensions}D but the world is {world.Dimensions}D. Give world.size {state.Dimensions} numbers.");
        }

        for (int at = 0; at < state.Positions.Length; at++)
        {
            var (row, axis) = Math.DivRem(at, state.Dimensions);
            float position = state.Positions[at], velocity = state.Velocities[at];
            if (!(Math.Abs(position) <= Largest))
                throw Refusal(state, row, $"{"xyz"[axis]} = {position}. It must be a number within ±{Largest}.");
            if (!(Math.Abs(velocity) <= Largest))
                throw Refusal(state, row, $"v{"xyz"[axis]} = {velocity}. It must be a number within ±{Largest}.");

            float low = world.Low(axis), high = world.High(axis);
            if (world.Boundary == Boundary.Periodic && (position < low || position >= high))
                state.Positions[at] = world.Wrap(position, axis);
            if (world.Boundary is Boundary.Clamp or Boundary.Reflect && (position < low || position > high))
            {
                throw Refusal(state, row,
                    $"{"xyz"[axis]} = {position}, outside the walls at {low} and {high}. Move it, or change world.size or world.origin.");
            }
        }
    }

    private static BadInputException Refusal(Frame state, int row, FormattableString problem) =>
        new($"Boid {state.IdOf(row)} has {FormattableString.Invariant(problem)}");

    private static void DrawBoid(Scenario scenario, Frame frame, int row)
    {
        World world = scenario.World;
        Double3 velocity = DrawVelocity(scenario, row);
        for (int axis = 0; axis < frame.Dimensions; axis++)
        {
            double share = Random(scenario, row, Draw.StartX + axis);
            frame.Positions[(row * frame.Dimensions) + axis] = world.Wrap(world.Low(axis) + (share * world.Length(axis)), axis);
            frame.Velocities[(row * frame.Dimensions) + axis] = (float)velocity[axis];
        }
    }

    private static Double3 DrawVelocity(Scenario scenario, int row)
    {
        Start start = scenario.Start;
        double x = Signed(Draw.StartVelocityX), y = Signed(Draw.StartVelocityY);
        double z = scenario.World.Dimensions == 3 ? Signed(Draw.StartVelocityZ) : 0;
        if (start.Velocity == StartVelocity.Box)
            return start.MaxSpeed * new Double3(x, y, z);

        double speed = double.Lerp(start.MinSpeed, start.MaxSpeed, Random(scenario, row, Draw.StartSpeed));
        if (start.Velocity == StartVelocity.BoxDirection)
            return speed * new Double3(x, y, z).Unit;

        // A uniform height and a uniform angle around it are uniform on the sphere.
        var (sine, cosine) = double.SinCosPi(x);
        double ring = Math.Sqrt(1 - (z * z));
        return speed * new Double3(ring * cosine, ring * sine, z);

        double Signed(Draw draw) => (2 * Random(scenario, row, draw)) - 1;
    }

    private static double Random(Scenario scenario, int row, Draw draw) => RandomStream.Uniform(scenario.Seed, row, 0, draw);
}
