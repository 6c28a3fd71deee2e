namespace Boids.Gpu.Kernels;

/// <summary>The settings of a step that all species share.</summary>
/// <remarks>Flat and of 4-byte fields, as a kernel parameter must be.</remarks>
internal struct StepParameters
{
    /// <summary>The table has a block of this many words for each species, and then one for each of its rules.</summary>
    public const int BlockWords = 32;

    public float Dt;

    /// <summary>Boids within this are counted as neighbours.</summary>
    public float NeighborRadiusSquared;

    /// <summary>No rule in the shared neighbour loop sees further than this.</summary>
    public float CutoffSquared;

    /// <summary>How many columns cover the rules of short range, which can skip a candidate beyond them. 0 if it would not pay.</summary>
    public int CloseColumns;

    /// <summary>How far each ring of cells is sure to reach, and how many rings cover the whole table.</summary>
    public float RingWidth;
    public int MaxRings;

    public int StateColumns, WordsPerSpecies, HasSpecies;

    /// <summary>The column of ids, or 0 if each boid's id is its row.</summary>
    public int IdColumn;

    /// <summary>The step's number: its two halves, and its nearest float.</summary>
    public int StepLow, StepHigh;
    public float Step;

    /// <summary>1 if the neighbour counts will be read, and 1 if the move will be kept.</summary>
    public int IsMeasured, IsKept;
}

internal enum ResponseKind
{
    Steer,
    Direct,
    Unit,
}

/// <summary>How one species responds to forces, and whom it flocks with.</summary>
internal struct SpeciesParameters
{
    public ResponseKind Response;
    public float MaxForce, Inertia, MinSpeed, MaxSpeed;

    /// <summary>A bit for each species that it flocks with; −1 if there are no species.</summary>
    public int Flockmates;
}

/// <summary>Everything that is the same for all boids in a step.</summary>
internal struct StepContext<TMemory>
    where TMemory : struct, IFlockMemory
{
    public TMemory Memory;
    public Grid Grid;
    public Domain Domain;
    public StepParameters Parameters;
    public RandomStream Random;

    /// <summary>The struct that was stored at a place in the table.</summary>
    [MethodImpl(Jit.Inline)]
    public ref TValue Read<TValue>(int at)
        where TValue : struct => ref Unsafe.As<float, TValue>(ref Memory.Table(at));

    [MethodImpl(Jit.Inline)]
    public ref SpeciesParameters Species(int species) => ref Block<SpeciesParameters>(species, 0);

    [MethodImpl(Jit.Inline)]
    public ref TValue Block<TValue>(int species, int block)
        where TValue : struct => ref Read<TValue>((species * Parameters.WordsPerSpecies) + (block * StepParameters.BlockWords));

    /// <summary>One boid's species; 0 if the scenario has none.</summary>
    [MethodImpl(Jit.Inline)]
    public int SpeciesOf<T3D>(int slot)
        where T3D : struct, IFlag => Parameters.HasSpecies == 0 ? 0 : Columns<Lane, T3D, TMemory>.SpeciesOf(ref Memory, slot);

    /// <summary>The ids of consecutive boids, as integers.</summary>
    [MethodImpl(Jit.Inline)]
    public T IdBits<T>(int slot)
        where T : unmanaged, ILanes<T>
    {
        if (Parameters.IdColumn == 0)
            return T.LoadBits(ref Memory.Row(slot));
        return T.Load(ref Memory.Attribute(Parameters.IdColumn, slot));
    }
}
