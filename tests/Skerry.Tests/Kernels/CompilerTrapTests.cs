using System.Reflection;
using ILGPU.Frontend;
using ILGPU.Frontend.DebugInformation;
using Skerry.Kernels;
using Skerry.Ptx;

namespace Skerry.Tests.Kernels;

/// <summary>What ILGPU compiles wrongly, and how the kernels are kept from it.</summary>
public class CompilerTrapTests
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance | BindingFlags.DeclaredOnly;

    [Fact]
    public void ALoopsOldValuesAndALoadBeforeABarrierSurviveCompiling()
    {
        using var backend = new PtxDriver().Open();
        using var output = backend.Allocate(3 * Traps.Threads);
        backend.Launch(new Traps(Rounds: 10), 1, output);
        Assert.Equal(Enumerable.Range(0, Traps.Threads).SelectMany(rank => new double[] { 55, 89, 10 * (rank ^ 1) }), output.ToArray());
    }

    /// <summary>
    /// Where two branches join at a call through a type parameter, ILGPU misses the join and copies what follows into each. A barrier or
    /// a shuffle there would be reached by part of a group at a time. The cure is to put the value of the branches in a local first.
    /// </summary>
    [Fact]
    public void NoGroupOperationFollowsAJoinThatILGPUMisses()
    {
        Assert.Single(MethodsWithMissedJoins(typeof(Traps)));
        Assert.Empty(typeof(IGroup).Assembly.GetTypes().SelectMany(MethodsWithMissedJoins));
    }

    private static IEnumerable<string> MethodsWithMissedJoins(Type type) => type.GetMethods(Declared)
        .Where(method => !method.IsAbstract && method.GetGenericArguments().Concat(type.GetGenericArguments()).Any(IsGroup))
        .Where(HasMissedJoin).Select(method => $"{type.Name}.{method.Name}");

    private static bool IsGroup(Type type) => type.IsGenericParameter && type.GetGenericParameterConstraints().Contains(typeof(IGroup));

    /// <summary>
    /// ILGPU gives an instruction the offset after its prefix, so a branch to the prefix leads to no instruction's offset.
    /// </summary>
    private static bool HasMissedJoin(MethodInfo method)
    {
        var code = new Disassembler(method, SequencePointEnumerator.Empty).Disassemble().Instructions.ToList();
        var targets = code.SelectMany(each => (each.Argument as ILInstructionBranchTargets)?.GetTargetOffsets() ?? []).ToHashSet();
        return targets.Except(code.Select(each => each.Offset))
            .Select(target => code.FindIndex(each => each.Offset > target))
            .Where(join => !code[join - 1].IsTerminator)
            .Any(join => code.Skip(join).TakeWhile(each => !each.IsTerminator && !targets.Contains(each.Offset)).Any(UsesGroup));
    }

    private static bool UsesGroup(ILInstruction instruction) => instruction.Argument is MethodInfo { IsSpecialName: false } called
        && (called.DeclaringType == typeof(IGroup) || called.GetGenericArguments().Any(IsGroup));

    internal readonly record struct Traps(int Rounds) : IGroupKernel
    {
        public const int Threads = 64;

        public int Workers => Threads;

        public int SharedLength => Threads;

        public static double MissedJoin<TGroup>(TGroup group, double a, double b)
            where TGroup : struct, IGroup => group.Sum(a < b ? a + b : a * b);

        public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
            where TDouble : struct, ILane<TDouble>
            where TSingle : struct, ISingleLane<TSingle>
            where TGroup : struct, IGroup
            where TMemory : struct, IMemory<TMemory>
        {
            // Fibonacci's numbers: each variable takes the other's old value, and both go on into the next loop.
            var next = 1;
            var current = 0;
            var round = 0;
            do
            {
                var sum = current + next;
                current = next;
                next = sum;
            }
            while (++round < Rounds / 2);

            for (; round < Rounds; round++)
            {
                var sum = current + next;
                current = next;
                next = sum;
            }

            // The load is wanted only at the end of the round, after the second barrier.
            var total = 0.0;
            for (round = 0; round < Rounds; round++)
            {
                buffers.Shared[group.Rank] = group.Rank;
                group.Barrier();
                var other = buffers.Shared[group.Rank ^ 1];
                group.Barrier();
                total += other;
            }

            var output = buffers.First.From(3 * group.Rank);
            output[0] = current;
            output[1] = next;
            output[2] = total;
        }
    }
}
