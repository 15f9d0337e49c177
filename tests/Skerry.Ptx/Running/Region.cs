using System.Runtime.InteropServices;

namespace Skerry.Ptx;

/// <summary>
/// Where a launch stands. An interval is one group's stretch between two barriers, and they are numbered through all launches.
/// </summary>
internal sealed class Clock
{
    /// <summary>The first interval of the launch.</summary>
    public long Launch { get; private set; }

    /// <summary>The first interval of the group.</summary>
    public long Group { get; private set; }

    public long Now { get; private set; }

    public void StartLaunch() => Launch = ++Now;

    public void StartGroup() => Group = ++Now;

    public void PassBarrier() => Now++;
}

/// <summary>
/// A buffer, or a group's shared memory. Each word of four bytes remembers who last wrote and read it, so that a race is found whatever
/// the order in which the threads happen to run.
/// </summary>
internal sealed class Region(int doubles)
{
    /// <summary>Stands for the thread in an atomic operation, since those do not race with each other.</summary>
    public const int Atomically = ThreadMask - 1;

    private const int Several = ThreadMask;
    private const int ThreadBits = 12;
    private const int ThreadMask = (1 << ThreadBits) - 1;

    private readonly Marks[] marks = new Marks[2L * doubles];

    public double[] Values { get; } = new double[doubles];

    public Span<byte> Bytes => MemoryMarshal.AsBytes(Values.AsSpan());

    /// <summary>Notes a read, and says whether it races with a write.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool ReadRaces(int word, int thread, Clock clock, long since)
    {
        ref var mark = ref marks[word];
        var interval = mark.Read >> ThreadBits;
        if (interval == clock.Now)
        {
            mark.Read |= (mark.Read & ThreadMask) == thread ? 0L : Several;
        }
        else if (interval < since || interval >= clock.Group)
        {
            mark.Read = (clock.Now << ThreadBits) + thread;
        }

        return Conflicts(mark.Written, thread, clock, since);
    }

    /// <summary>Notes a write, and says whether it races. Threads may all write the same value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool WriteRaces(int word, int thread, bool changes, Clock clock, long since)
    {
        ref var mark = ref marks[word];
        var isHarmless = thread == Atomically ? (mark.Written & ThreadMask) == Atomically : !changes;
        var followsOther = Conflicts(mark.Written, thread, clock, since);
        if (!followsOther)
        {
            mark.Written = (clock.Now << ThreadBits) + thread;
        }

        return (followsOther && !isHarmless) || Conflicts(mark.Read, thread, clock, since);
    }

    /// <summary>Whether a mark was left by another group since the given interval, or by another thread in this interval.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Conflicts(long mark, int thread, Clock clock, long since)
    {
        var interval = mark >> ThreadBits;
        return interval == clock.Now ? (mark & ThreadMask) != thread : interval >= since && interval < clock.Group;
    }

    private struct Marks
    {
        public long Written;
        public long Read;
    }
}
