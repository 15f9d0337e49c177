namespace Skerry.Ptx;

/// <summary>What one or more launches did. Instructions are those of the PTX, counted once for each thread that ran them.</summary>
internal sealed class Counts
{
    /// <summary>About how many double-precision instructions NVIDIA's assembler makes of a division or a root.</summary>
    private const int DivisionCost = 8;

    public long Launches { get; set; }

    public long MostGroups { get; set; }

    public long MostThreads { get; set; }

    /// <summary>
    /// The sum, over the stretches between barriers, of the most instructions that any one thread runs. A launch has that of its slowest
    /// group, and launches add up.
    /// </summary>
    public long CriticalPath { get; set; }

    /// <summary>The most barriers that a group of each launch passed, added over the launches.</summary>
    public long Barriers { get; set; }

    public long Instructions { get; private set; }

    /// <summary>The instructions counted once for each warp, however few of its threads took part.</summary>
    public long WarpInstructions { get; private set; }

    public long Doubles { get; private set; }

    public long Singles { get; private set; }

    public long Shuffles { get; private set; }

    public long Atomics { get; private set; }

    public long SharedAccesses { get; set; }

    /// <summary>The 32-byte sectors that warps' reads of buffers touched.</summary>
    public long SectorsRead { get; set; }

    /// <summary>The sectors that would have held the same values, had they been neighbours.</summary>
    public long SectorsNeeded { get; set; }

    /// <summary>How many of a warp's 32 threads take part in an instruction, on average.</summary>
    public double LanesAtWork => (double)Instructions / WarpInstructions;

    /// <summary>How many threads are at work at once, on average, on a device that has room for all.</summary>
    public double ThreadsAtWork => (double)Instructions / CriticalPath;

    /// <summary>1 if no read of a buffer touched more sectors than it had to.</summary>
    public double Coalescing => SectorsRead == 0 ? 1 : (double)SectorsNeeded / SectorsRead;

    public static Counts Sum(IEnumerable<Counts> parts)
    {
        var total = new Counts();
        foreach (var part in parts)
        {
            total.Add(part);
        }

        return total;
    }

    /// <summary>Adds the instructions of a block that so many warps and threads ran.</summary>
    public void Add(Block block, long warps, long threads)
    {
        Instructions += block.Length * threads;
        WarpInstructions += block.Length * warps;
        foreach (var instruction in warps == 0 ? [] : block.Body)
        {
            var op = instruction.Op;
            Doubles += !instruction.IsDouble ? 0 : op is Op.Div or Op.Rcp or Op.Sqrt ? DivisionCost * threads : threads;
            Singles += instruction.Kind == Kind.F32 && op is >= Op.Setp and < Op.Ld ? threads : 0;
            Shuffles += op == Op.Shfl ? threads : 0;
            Atomics += op == Op.Atom ? threads : 0;
        }
    }

    private void Add(Counts other)
    {
        MostGroups = Math.Max(MostGroups, other.MostGroups);
        MostThreads = Math.Max(MostThreads, other.MostThreads);
        Launches += other.Launches;
        CriticalPath += other.CriticalPath;
        Barriers += other.Barriers;
        Instructions += other.Instructions;
        WarpInstructions += other.WarpInstructions;
        Doubles += other.Doubles;
        Singles += other.Singles;
        Shuffles += other.Shuffles;
        Atomics += other.Atomics;
        SharedAccesses += other.SharedAccesses;
        SectorsRead += other.SectorsRead;
        SectorsNeeded += other.SectorsNeeded;
    }
}
