using System.Runtime.InteropServices;
using System.Text;

namespace Boids.Gpu.IO;

/// <summary>Traits in the hoomd schema: species are particle types, and the others are logged for each particle.</summary>
internal static class GsdTraits
{
    private const string Types = "particles/types", TypeIds = "particles/typeid";

    public static IEnumerable<string> NamesFor(Scenario scenario) =>
        scenario.Traits.SelectMany(trait => trait == Trait.Species ? (string[])[Types, TypeIds] : [ChunkOf(trait)]);

    public static string ChunkOf(Trait trait) => trait == Trait.Species ? TypeIds : $"log/particles/{BoidColumn.NameOf(trait)}";

    /// <summary>A boid never changes its species, so those go in frame 0 alone.</summary>
    public static void Write(GsdWriter writer, Stream file, IFrameRows frame, Scenario scenario)
    {
        foreach (Trait trait in scenario.Traits)
        {
            if (trait != Trait.Species)
            {
                writer.BeginChunk(ChunkOf(trait), GsdType.Float, frame.Count, 1);
                frame.EachBlock<byte>(FrameRows.ArrayOf(trait), values => file.Write(values));
            }
            else if (writer.Frames == 0)
            {
                byte[][] names = [.. scenario.Species.Select(species => Encoding.UTF8.GetBytes(species.Name))];
                int width = names.Max(name => name.Length) + 1;
                writer.BeginChunk(Types, GsdType.Int8, names.Length, (uint)width);
                Array.ForEach(names, name => file.Write([.. name, .. new byte[width - name.Length]]));
                writer.BeginChunk(TypeIds, GsdType.UInt32, frame.Count, 1);
                frame.EachBlock<float>(FrameRows.ArrayOf(trait), species =>
                    file.Write(MemoryMarshal.AsBytes(Array.ConvertAll(species.ToArray(), each => (uint)each).AsSpan())));
            }
        }
    }

    /// <summary>Renumbers type ids by the scenario's list, if it has a species for each type's name.</summary>
    public static void MatchNames(GsdReader reader, Span<float> species, Scenario scenario)
    {
        if (reader.Find(0, Types) is not { Rows: <= 1024, Columns: > 0 and <= 2048 } entry)
            return;
        string[] known = [.. scenario.Species.Select(each => each.Name)];
        int[] places = [.. reader.Read<byte>(entry.Type == GsdType.Int8 ? entry with { Type = GsdType.UInt8 } : entry)
            .Chunk((int)entry.Columns)
            .Select(name => Array.IndexOf(known, Encoding.UTF8.GetString(name).Split('\0')[0]))];
        foreach (ref float type in places.Contains(-1) ? [] : species)
            type = type >= 0 && type < places.Length ? places[(int)type] : type;
    }
}
