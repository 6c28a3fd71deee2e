namespace Boids.Gpu.Server.Tests;

public class ExampleTests
{
    [Fact]
    public void Every_example_is_offered_as_its_file_reads()
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Join(root.FullName, "Boids.Gpu.sln")))
            root = root.Parent;
        IEnumerable<string> files = Directory.GetFiles(Path.Join(root.FullName, "examples"), "*.toml").Order(StringComparer.Ordinal);
        Assert.Equal(
            files.Select(Scenario.Load), Examples.All.Select(example => ScenarioJson.Parse(ScenarioJson.Write(example.Scenario))));
        Assert.All(Examples.All, example => Assert.NotEmpty(example.Summary));
    }
}
