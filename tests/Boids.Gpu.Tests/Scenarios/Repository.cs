namespace Boids.Gpu.Tests.Scenarios;

/// <summary>The checkout that the tests were built in, for tests that hold its files to the code.</summary>
internal static class Repository
{
    private static readonly string Root = FindRoot(new(AppContext.BaseDirectory));

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    public static string Read(string relative) => File.ReadAllText(PathOf(relative)).ReplaceLineEndings("\n");

    /// <summary>Fails unless a file has this text. With BOIDS_APPROVE=1, gives it this text first.</summary>
    public static void AssertApproved(string relative, string text)
    {
        if (Environment.GetEnvironmentVariable("BOIDS_APPROVE") == "1")
            File.WriteAllText(PathOf(relative), text);
        string approved = Read(relative);
        IEnumerable<string> changes = approved.Split('\n').Except(text.Split('\n')).Select(line => "- " + line)
            .Concat(text.Split('\n').Except(approved.Split('\n')).Select(line => "+ " + line));
        Assert.True(approved == text, $"""
            {relative} does not match the code. If the change is meant, run
            dotnet test -c Release tests/Boids.Gpu.Tests --filter Approved -e BOIDS_APPROVE=1
            {string.Join('\n', changes)}
            """);
    }

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Boids.Gpu.sln"))
            ? folder.FullName
            : FindRoot(folder.Parent ?? throw new InvalidOperationException("These tests must run inside the checkout."));
}
