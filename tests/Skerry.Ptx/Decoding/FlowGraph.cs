namespace Skerry.Ptx;

/// <summary>
/// Cuts a function into blocks, and orders them so that threads that part at a branch meet again as early as they can, as on a GPU:
/// a block comes after all that lead to it, and a loop is whole, with one closing block through which each round ends.
/// </summary>
internal static class FlowGraph
{
    /// <summary>Added to the priority of a meeting, so that it waits for every thread that can still run.</summary>
    private const int MeetingDelay = 1 << 30;

    /// <summary>The blocks that can be reached, the function's entry first.</summary>
    public static List<Block> Of(List<Instruction> code, Dictionary<string, int> labels)
    {
        var blocks = ReversePostorder(Cut(code, labels));
        var places = CloseLoops(blocks);
        List<Block> ordered = [.. places.Keys.OrderBy(block => places[block], Comparer<List<int>>.Create(Compare))];
        foreach (var (index, block) in ordered.Index())
        {
            block.Priority = block.IsMeeting ? MeetingDelay + index : index;
        }

        return ordered;
    }

    private static int Compare(List<int> first, List<int> second) => first.ToArray().AsSpan().SequenceCompareTo([.. second]);

    private static Block Cut(List<Instruction> code, Dictionary<string, int> labels)
    {
        var starts = new SortedSet<int>(labels.Values) { 0, code.Count };
        for (var at = 0; at < code.Count; at++)
        {
            if (code[at].Op is Op.Bar or Op.Shfl)
            {
                starts.Add(at);
            }
            else if (code[at].Op >= Op.Bra)
            {
                starts.Add(at + 1);
            }
        }

        var ranges = starts.Zip(starts.Skip(1), (start, end) => (Start: start, End: end)).ToList();
        var blocks = ranges.ToDictionary(range => range.Start, range => new Block
        {
            Body = [.. code[range.Start..range.End].Where(instruction => instruction.Op < Op.Bra)],
            Length = range.End - range.Start,
            IsMeeting = code[range.Start].Op is Op.Bar or Op.Shfl,
            Stops = code[range.Start].Op == Op.Bar,
        });
        blocks[code.Count] = Block.End;
        foreach (var (start, end) in ranges)
        {
            var last = code[end - 1];
            Block[] targets = last.Op == Op.Ret ? [Block.End]
                : last.Op >= Op.Bra ? [.. last.Targets.Select(label => blocks[labels[label]])]
                : [blocks[end]];
            var isGuarded = last.Op >= Op.Bra && last.Guard != Instruction.None;
            blocks[start].Selector = isGuarded ? last.Guard : last.Op == Op.Brx ? last.A : Instruction.None;
            blocks[start].Next = !isGuarded ? targets : last.GuardValue ? [blocks[end], targets.Single()] : [targets.Single(), blocks[end]];
        }

        return new Block { Next = [blocks[0]] };
    }

    private static List<Block> ReversePostorder(Block entry)
    {
        var finished = new List<Block>();
        var seen = new HashSet<Block> { entry, Block.End };
        var path = new Stack<Block>([entry]);
        while (path.TryPeek(out var block))
        {
            if (Array.Find(block.Next, seen.Add) is { } unseen)
            {
                path.Push(unseen);
            }
            else
            {
                finished.Add(path.Pop());
            }
        }

        finished.Reverse();
        return finished;
    }

    /// <summary>Gives each block its place: the numbers of the heads of the loops around it, outermost first, and then its own.</summary>
    private static Dictionary<Block, List<int>> CloseLoops(List<Block> blocks)
    {
        var numbers = blocks.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var sources = blocks.SelectMany(block => block.Next, (from, to) => (From: from, To: to))
            .ToLookup(edge => edge.To, edge => edge.From);
        var places = blocks.ToDictionary(block => block, _ => new List<int>());
        foreach (var (number, head) in blocks.Index())
        {
            var returning = sources[head].Where(source => numbers[source] >= number).ToList();
            if (returning.Count > 0)
            {
                var members = new HashSet<Block> { head };
                var waiting = new Stack<Block>(returning);
                while (waiting.TryPop(out var block))
                {
                    if (numbers[block] > number && members.Add(block))
                    {
                        sources[block].ToList().ForEach(waiting.Push);
                    }
                }

                members.ToList().ForEach(member => places[member].Add(number));
                var closing = new Block { Next = [head] };
                places[closing] = [.. places[head], int.MaxValue];
                returning.ForEach(source => source.Next = [.. source.Next.Select(next => next == head ? closing : next)]);
            }

            places[head].Add(number);
        }

        return places;
    }
}
