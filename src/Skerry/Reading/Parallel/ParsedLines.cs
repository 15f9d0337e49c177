using System.Runtime.ExceptionServices;

namespace Skerry.Reading;

/// <summary>
/// The rest of a text file, parsed ahead on all cores and given out in order. A line is taken either as a parsed row or, through
/// the stream, as its bytes. Threads take turns to read (and unpack) a chunk, and parse it while it is still in their cache;
/// the caller's thread does the same whenever it would have to wait.
/// </summary>
internal sealed class ParsedLines : ForwardStream, ILineSource
{
    /// <summary>Only one thread reads at a time, and it cannot feed more than this.</summary>
    private const int MostThreads = 12;

    private readonly ChunkCutter cutter;
    private readonly CancellationToken cancellation;
    private readonly RowParser ownParser;
    private readonly Thread[] helpers;
    private readonly Chunk[] ring;
    private readonly bool[] isReady;

    /// <summary>Held while a chunk is read.</summary>
    private readonly Lock reading = new();

    /// <summary>Guards <see cref="isReady"/> and the three fields below, and is pulsed when they change.</summary>
    private readonly object gate = new();
    private long started;
    private long released;
    private bool hasEnded;

    private volatile RowPlan plan;

    // The caller's place: a chunk, a line of it, and the bytes of that line that have gone out through the stream.
    private Chunk? current;
    private int lineIndex;
    private int bytesGiven;

    public ParsedLines(ChunkCutter cutter, RowPlan plan, ReadTuning tuning, CancellationToken cancellation)
    {
        this.cutter = cutter;
        this.plan = plan;
        this.cancellation = cancellation;
        SlotsSoFar = cutter.Slots;
        var threads = Math.Clamp(tuning.Threads ?? Environment.ProcessorCount, 1, MostThreads);
        ownParser = new RowParser(plan);
        ring = new Chunk[(2 * threads) + 2];
        isReady = new bool[ring.Length];
        for (var k = 0; k < ring.Length; k++)
        {
            ring[k] = new Chunk();
        }

        helpers = new Thread[threads - 1];
        for (var k = 0; k < helpers.Length; k++)
        {
            helpers[k] = new Thread(Help) { IsBackground = true, Name = "skerry reader" };
            helpers[k].Start();
        }
    }

    /// <summary>For the chunks that are not yet parsed.</summary>
    public RowPlan Plan { get => plan; set => plan = value; }

    public bool IsBetweenLines => bytesGiven == 0;

    /// <summary>At least the slots of all lines given out so far.</summary>
    public int SlotsSoFar { get; private set; }

    /// <summary>An estimate of the slots in the whole file; NaN if there is none.</summary>
    public double ExpectedSlots { get; private set; } = double.NaN;

    /// <summary>The next line, if there is one and it was parsed. It stays valid until <see cref="Advance"/>.</summary>
    public bool TryPeek(out ParsedRow row)
    {
        var isParsed = HasLine() && current!.Lines[lineIndex].IsParsed;
        row = isParsed ? current!.Row(current.Lines[lineIndex]) : default;
        return isParsed;
    }

    public void Advance()
    {
        lineIndex++;
        bytesGiven = 0;
    }

    /// <summary>Never reads beyond the end of a line.</summary>
    public override int Read(Span<byte> buffer)
    {
        if (!HasLine())
        {
            return 0;
        }

        var line = current!.Lines[lineIndex];
        var rest = current.Bytes.AsSpan((line.Start + bytesGiven)..line.After);
        var count = Math.Min(rest.Length, buffer.Length);
        rest[..count].CopyTo(buffer);
        bytesGiven += count;
        if (count == rest.Length)
        {
            Advance();
        }

        return count;
    }

    protected override void Dispose(bool disposing)
    {
        lock (gate)
        {
            hasEnded = true;
            Monitor.PulseAll(gate);
        }

        foreach (var helper in helpers)
        {
            helper.Join(cutter.MayBlock ? TimeSpan.FromSeconds(0.2) : Timeout.InfiniteTimeSpan);
        }

        base.Dispose(disposing);
    }

    private bool HasLine()
    {
        while (current is null || lineIndex == current.Lines.Count)
        {
            current?.Failure?.Throw();
            if (current is { IsLast: true })
            {
                return false;
            }

            MoveToNextChunk();
        }

        return true;
    }

    private void MoveToNextChunk()
    {
        if (current is not null)
        {
            lock (gate)
            {
                isReady[released++ % ring.Length] = false;
                Monitor.PulseAll(gate);
            }
        }

        var place = (int)(released % ring.Length);
        while (!Volatile.Read(ref isReady[place]))
        {
            cancellation.ThrowIfCancellationRequested();
            if (!TryWork(ownParser))
            {
                lock (gate)
                {
                    _ = isReady[place] || Monitor.Wait(gate, millisecondsTimeout: 100);
                }
            }
        }

        current = ring[place];
        lineIndex = 0;
        SlotsSoFar = current.SlotsSoFar;
        ExpectedSlots = current.ExpectedSlots;
    }

    private void Help()
    {
        RowParser? parser = null;
        while (true)
        {
            lock (gate)
            {
                while (!hasEnded && started - released == ring.Length)
                {
                    Monitor.Wait(gate);
                }

                if (hasEnded)
                {
                    return;
                }
            }

            TryWork(parser ??= new RowParser(plan));
        }
    }

    /// <summary>Reads and parses the next chunk, if there is one and the ring has room for it.</summary>
    private bool TryWork(RowParser parser)
    {
        int place;
        lock (reading)
        {
            lock (gate)
            {
                if (hasEnded || started - released == ring.Length)
                {
                    return false;
                }

                place = (int)(started++ % ring.Length);
            }

            Guarded(ring[place], cutter.Fill);
            lock (gate)
            {
                hasEnded |= ring[place].IsLast;
            }
        }

        Guarded(ring[place], chunk => parser.Parse(chunk, plan));
        lock (gate)
        {
            isReady[place] = true;
            Monitor.PulseAll(gate);
        }

        return true;
    }

    /// <summary>A failure on any thread, such as a lack of memory, must reach the caller and not end the process.</summary>
    private static void Guarded(Chunk chunk, Action<Chunk> work)
    {
        try
        {
            work(chunk);
        }
        catch (Exception failure)
        {
            chunk.Lines.Clear();
            chunk.Failure = ExceptionDispatchInfo.Capture(failure);
            chunk.IsLast = true;
        }
    }
}
