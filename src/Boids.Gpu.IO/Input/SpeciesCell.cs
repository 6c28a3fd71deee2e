namespace Boids.Gpu.IO;

/// <summary>A table's cell that names a species.</summary>
internal static class SpeciesCell
{
    /// <summary>The species' place in the scenario's list: by its exact name, or else in any letter case.</summary>
    public static int Read(string name, Scenario scenario, Func<string, BadInputException> badCell)
    {
        List<string> known = [.. scenario.Species.Select(species => species.Name)];
        int place = known.Contains(name) ? known.IndexOf(name)
            : known.FindIndex(other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
        return place >= 0 ? place : throw badCell($"there is no such species. The scenario has {string.Join(", ", known)}.");
    }
}
