using Boids.Gpu.Tests.Scenarios;
using PublicApiGenerator;

namespace Boids.Gpu.Tests;

/// <summary>Every line of PublicApi.txt is a promise to users: add to it with care, and never take from it.</summary>
public class PublicApiTests
{
    [Fact]
    public void The_public_API_is_as_Approved()
    {
        string api = typeof(Simulation).Assembly.GeneratePublicApi(new() { IncludeAssemblyAttributes = false });
        Repository.AssertApproved("tests/Boids.Gpu.Tests/PublicApi.txt", api.ReplaceLineEndings("\n").TrimEnd() + "\n");
    }
}
