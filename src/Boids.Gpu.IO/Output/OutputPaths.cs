namespace Boids.Gpu.IO;

/// <summary>Checks where a command means to write, before it works and without changing any file that is there.</summary>
internal static class OutputPaths
{
    private static readonly StringComparer Names =
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>Refuses paths that clash with each other or an input, cannot be written, or exist unless that is allowed.</summary>
    /// <exception cref="BadInputException">Names the first such path.</exception>
    public static void Check(IReadOnlyList<string> outputs, IEnumerable<string> inputs, bool overwrite)
    {
        var read = inputs.Select(Resolve).ToHashSet(Names);
        var written = new HashSet<string>(Names);
        foreach (string path in outputs)
        {
            string place = Resolve(path);
            if (read.Contains(place))
                throw new BadInputException($"{path} is both an input and an output. Give the output another name.");
            if (!written.Add(place))
                throw new BadInputException($"Two outputs go to {path}. Give each a name of its own.");
            if (Directory.Exists(place) || Path.EndsInDirectorySeparator(path))
                throw new BadInputException($"Cannot write {path}: it is a folder. Name a file.");
        }

        foreach (string path in outputs)
        {
            if (!overwrite && File.Exists(path))
                throw new BadInputException($"{path} already exists. Choose another name, or add --force to overwrite it.");
            RequireWritable(path);
        }
    }

    /// <summary>The full path, with the links in every part of it followed.</summary>
    public static string Resolve(string path)
    {
        try
        {
            return Follow(Path.GetFullPath(path));
        }
        catch (Exception error) when (FileProblem.Is(error) || error is ArgumentException)
        {
            throw new BadInputException(
                $"Cannot use the path '{path}': {(path == "" ? "it is empty" : FileProblem.Describe(error))}.", error);
        }
    }

    private static string Follow(string path)
    {
        if (Path.GetDirectoryName(path) is not { } folder)
            return path;
        var entry = new FileInfo(Path.Join(Follow(folder), Path.GetFileName(path)));
        return entry.LinkTarget is null ? entry.FullName : Follow(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    private static void RequireWritable(string path)
    {
        try
        {
            string place = Resolve(path);
            if (File.Exists(place))
                OutputFile.Open(place).Dispose();
            File.Create(OutputFile.DraftOf(place), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (FileProblem.Is(error))
        {
            string cause = error is FileNotFoundException ? "no file can be made there" : FileProblem.Describe(error);
            throw new BadInputException($"Cannot write {path}: {cause}. Choose another path.", error);
        }
    }
}
