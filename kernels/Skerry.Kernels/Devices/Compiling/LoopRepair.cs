using ILGPU.IR;
using ILGPU.IR.Transformations;
using ILGPU.IR.Values;

namespace Skerry.Kernels;

/// <summary>
/// Keeps ILGPU from miscompiling loops. It assigns a loop's variables for the next round before it tests whether there is one, and when
/// one variable takes another's old value it goes on using that stale copy after the loop. Neither happens if such a loop closes through a
/// block of its own, which is handed the old values as new variables.
/// </summary>
internal sealed class LoopRepair : UnorderedTransformation
{
    protected override bool PerformTransformation(Method.Builder builder)
    {
        var edges = UnsafeBackEdges(builder.Method);
        edges.ForEach(edge => Split(builder, edge.Source, edge.Head));
        return edges.Count > 0;
    }

    /// <summary>Blocks come in reverse postorder, so an edge to one that has been seen closes a loop.</summary>
    private static List<(BasicBlock Source, BasicBlock Head)> UnsafeBackEdges(Method method)
    {
        var seen = new HashSet<BasicBlock>();
        var edges = new List<(BasicBlock, BasicBlock)>();
        foreach (var source in method.Blocks)
        {
            seen.Add(source);
            foreach (var head in source.Successors.ToArray().Distinct().Where(seen.Contains))
            {
                if (source.Successors.Length > 1 || Variables(head).Exists(variable => IsVariableOf(head, variable.GetValue(source)!)))
                {
                    edges.Add((source, head));
                }
            }
        }

        return edges;
    }

    private static List<PhiValue> Variables(BasicBlock head)
    {
        var variables = new List<PhiValue>();
        foreach (Value value in head)
        {
            if (value is PhiValue { IsReplaced: false } variable)
            {
                variables.Add(variable);
            }
        }

        return variables;
    }

    /// <summary>A field or a cast of a variable may share its register.</summary>
    private static bool IsVariableOf(BasicBlock head, Value value) =>
        value is GetField or CastValue or ConvertValue ? IsVariableOf(head, value[0]) : value is PhiValue && value.BasicBlock == head;

    private static void Split(Method.Builder builder, BasicBlock source, BasicBlock head)
    {
        var closing = builder.CreateBasicBlock(source.Location);
        closing.CreateBranch(source.Location, head);
        source.Terminator!.RemapTargets(builder, new Detour(head, closing.BasicBlock));
        foreach (var variable in Variables(head))
        {
            var rebuilt = builder[head].CreatePhi(variable.Location, variable.Type);
            for (var i = 0; i < variable.Count; i++)
            {
                var from = variable.Sources[i];
                var value = variable[i].Resolve();
                if (from == source && IsVariableOf(head, value))
                {
                    var copy = closing.CreatePhi(variable.Location, variable.Type);
                    copy.AddArgument(source, value);
                    value = copy.Seal();
                }

                rebuilt.AddArgument(from == source ? closing.BasicBlock : from, value);
            }

            variable.Replace(rebuilt.Seal());
            builder[head].Remove(variable);
        }
    }

    private readonly struct Detour(BasicBlock head, BasicBlock closing) : TerminatorValue.ITargetRemapper
    {
        public bool CanRemap(in ReadOnlySpan<BasicBlock> blocks) => true;

        public BasicBlock Remap(BasicBlock block) => block == head ? closing : block;
    }
}
