using SkiaSharp;

namespace Boids.Gpu.Pictures;

/// <summary>How a boid is drawn: its colour, and its size beside that of an ordinary one.</summary>
internal readonly record struct Look(SKColor Color, float Size = 1);

/// <summary>Shows traits by colour and size. A caller or a leader stands out from its species, and a tired boid dims.</summary>
internal sealed class Looks
{
    private const int EnergyLevels = 8;

    private readonly bool hasSpecies, hasEnergy;
    private readonly int kinds, duration;

    private Looks(IReadOnlyList<Trait> traits, IReadOnlyList<Species> species, int duration)
    {
        (hasSpecies, hasEnergy, this.duration) = (traits.Contains(Trait.Species), traits.Contains(Trait.Energy), duration);
        Look[] plain = hasSpecies ? [.. species.Select(OfSpecies)] : [new(Calm)];
        kinds = plain.Length;
        All =
        [
            .. plain.SelectMany(look => Enumerable.Range(0, EnergyLevels).Select(level => AtLevel(look, level / (EnergyLevels - 1f)))),
            new(Leader, 1.5f), new(Calling, 1.25f), new(Alarmed),
        ];

        if (hasSpecies)
            Key.AddRange(species.Zip(plain, (kind, look) => (kind.Name, look.Color)));
        if (hasEnergy)
            Key.AddRange(hasSpecies ? [("tired", All[0].Color)] : [("rested", Rested), ("tired", Tired)]);
        if (traits.Contains(Trait.Waypoint))
            Key.Add(("informed", Leader));
        if (traits.Contains(Trait.Alarm))
        {
            (string, SKColor)[] calling = duration > 0 ? [("calling", Calling)] : [];
            Key.AddRange(hasSpecies || hasEnergy ? calling : [("calm", Calm), .. calling, ("reached", Alarmed)]);
        }
    }

    public static SKColor Calm { get; } = new(0x6f, 0xa8, 0xe8);

    public static SKColor Leader { get; } = new(0xff, 0xe0, 0x66);

    public static SKColor Calling { get; } = new(0xff, 0x4d, 0x5e);

    public static SKColor Alarmed { get; } = Theme.Series[1];

    public static SKColor Rested { get; } = Theme.Series[0];

    public static SKColor Tired { get; } = new(0xff, 0x6b, 0x8f);

    /// <summary>Fewer than 256, so that a byte names one.</summary>
    public Look[] All { get; }

    public List<(string Label, SKColor Color)> Key { get; } = [];

    /// <summary>Null where boids are told apart by nothing but their headings.</summary>
    public static Looks? Of(Scenario? scenario) =>
        scenario is { Traits.Length: > 0 } ? new(scenario.Traits, scenario.Species, scenario.Alarm.Duration) : null;

    /// <summary>For the traits that a stored frame has. With no scenario, species go by number, and no call's length is known.</summary>
    public static Looks? Of(Frame frame, Scenario? scenario)
    {
        if (frame.Traits.Count == 0)
            return null;
        if (scenario is not null)
            return new(frame.Traits, scenario.Species, scenario.Alarm.Duration);
        int last = (int)Math.Clamp(frame.Values(Trait.Species).ToArray().DefaultIfEmpty().Max(), 0, Species.Most - 1);
        return new(frame.Traits, [.. Enumerable.Range(0, last + 1).Select(number => new Species { Name = $"species {number}" })], 0);
    }

    /// <summary>A boid's place in <see cref="All"/>.</summary>
    public byte Choose(Frame frame, int row)
    {
        float Value(Trait trait, float absent) => frame.Values(trait) is { IsEmpty: false } values ? values[row] : absent;
        float alarm = Value(Trait.Alarm, 0);
        int special = kinds * EnergyLevels, kind = Math.Clamp((int)Value(Trait.Species, 0), 0, kinds - 1);
        return (byte)(alarm > 0 && alarm <= duration ? special + 1
            : Value(Trait.Waypoint, -1) >= 0 ? special
            : alarm > 0 && !hasSpecies && !hasEnergy ? special + 2
            : (kind * EnergyLevels) + Math.Clamp((int)(Value(Trait.Energy, 1) * EnergyLevels), 0, EnergyLevels - 1));
    }

    private static Look OfSpecies(Species species, int index) => new(
        index < Theme.Series.Count ? Theme.Series[index] : Headings.Wheel[((index * 45) + 20) % 360],
        species.Chases.Count > 0 ? 1.9f : 1);

    private Look AtLevel(Look look, float energy) => !hasEnergy ? look : look with
    {
        Color = hasSpecies ? Headings.Mix(Theme.Panel, look.Color, 0.4f + (0.6f * energy)) : Headings.Mix(Tired, Rested, energy),
    };
}
