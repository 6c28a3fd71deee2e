namespace Boids.Gpu;

public sealed partial record Scenario
{
    /// <summary>Checks every setting.</summary>
    /// <exception cref="BadInputException">Lists all that is wrong.</exception>
    public void Validate()
    {
        if (Boids < 1)
            throw new BadInputException($"boids is {Boids}, but must be at least 1.");
    }
}
