using ILGPU;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.IR;
using ILGPU.IR.Intrinsics;
using PtxRegister = ILGPU.Backends.RegisterAllocator<ILGPU.Backends.PTX.PTXRegisterKind>.PrimitiveRegister;

namespace Skerry.Kernels;

/// <summary>The PTX and OpenCL to emit for each of the <see cref="Intrinsics"/>.</summary>
internal static class IntrinsicCode
{
    /// <summary>What OpenCL code that shuffles must start with.</summary>
    public const string OpenCLShuffles = """
        #ifdef cl_khr_subgroups
        #pragma OPENCL EXTENSION cl_khr_subgroups : enable
        #endif
        #ifdef cl_khr_subgroup_shuffle
        #define shuffle_xor sub_group_shuffle_xor
        #else
        #define shuffle_xor intel_sub_group_shuffle_xor
        #endif

        """;

    public static void Register(Context.Builder builder)
    {
        Register(builder, nameof(Intrinsics.Fma), nameof(FmaPtx), nameof(FmaOpenCL));
        Register(builder, nameof(Intrinsics.FmaSingle), nameof(FmaPtx), nameof(FmaOpenCL));
        Register(builder, nameof(Intrinsics.MultiplyUnsigned), nameof(MultiplyPtx), nameof(MultiplyOpenCL));
        Register(builder, nameof(Intrinsics.Barrier), nameof(BarrierPtx), nameof(BarrierOpenCL));
        Register(builder, nameof(Intrinsics.ShuffleDouble), nameof(ShufflePtx), nameof(ShuffleOpenCL));
        Register(builder, nameof(Intrinsics.ShuffleSingle), nameof(ShufflePtx), nameof(ShuffleOpenCL));
        Register(builder, nameof(Intrinsics.ShuffleWhole), nameof(ShufflePtx), nameof(ShuffleOpenCL));
    }

    private static void Register(Context.Builder builder, string name, string ptx, string openCL)
    {
        var method = typeof(Intrinsics).GetMethod(name)!;
        var manager = builder.GetIntrinsicManager();
        manager.RegisterMethod(method, new PTXIntrinsic(typeof(IntrinsicCode), ptx, IntrinsicImplementationMode.GenerateCode));
        manager.RegisterMethod(method, new CLIntrinsic(typeof(IntrinsicCode), openCL, IntrinsicImplementationMode.GenerateCode));
    }

    private static void FmaPtx(PTXBackend backend, PTXCodeGenerator generator, Value call) =>
        EmitPtx(call.BasicValueType == BasicValueType.Float64 ? "fma.rn.f64" : "fma.rn.f32", generator, call);

    private static void MultiplyPtx(PTXBackend backend, PTXCodeGenerator generator, Value call) => EmitPtx("mul.lo.u64", generator, call);

    private static void BarrierPtx(PTXBackend backend, PTXCodeGenerator generator, Value call)
    {
        using var command = generator.BeginCommand("bar.sync");
        command.AppendConstant(0);
    }

    /// <summary>A shuffle moves 32 bits, so a double goes in halves.</summary>
    private static void ShufflePtx(PTXBackend backend, PTXCodeGenerator generator, Value call)
    {
        var value = generator.LoadHardware(call[0]);
        var mask = generator.LoadPrimitive(call[1]);
        var result = generator.AllocateHardware(call);
        if (call.BasicValueType != BasicValueType.Float64)
        {
            Shuffle(result, value);
            return;
        }

        PtxRegister[] halves = [generator.AllocateInt32Register(), generator.AllocateInt32Register()];
        using (var split = generator.BeginCommand("mov.b64"))
        {
            split.AppendVectorArgument(halves);
            split.AppendArgument(value);
        }

        Array.ForEach(halves, half => Shuffle(half, half));
        using var join = generator.BeginCommand("mov.b64");
        join.AppendArgument(result);
        join.AppendVectorArgument(halves);

        void Shuffle(PtxRegister destination, PtxRegister source)
        {
            const int LastLane = PTXBackend.WarpSize - 1;
            const int AllLanes = -1;
            using var command = generator.BeginCommand("shfl.sync.bfly.b32");
            command.AppendArgument(destination);
            command.AppendArgument(source);
            command.AppendArgument(mask);
            command.AppendConstant(LastLane);
            command.AppendConstant(AllLanes);
        }
    }

    private static void EmitPtx(string instruction, PTXCodeGenerator generator, Value call)
    {
        var operands = Enumerable.Range(0, call.Count).Select(i => generator.LoadPrimitive(call[i])).ToList();
        operands.Insert(0, generator.AllocateHardware(call));
        using var command = generator.BeginCommand(instruction);
        foreach (var operand in operands)
        {
            command.AppendArgument(operand);
        }
    }

    private static void FmaOpenCL(CLBackend backend, CLCodeGenerator generator, Value call) =>
        EmitOpenCL("fma", generator, call, TypeOf(call), TypeOf(call), TypeOf(call));

    private static void ShuffleOpenCL(CLBackend backend, CLCodeGenerator generator, Value call) =>
        EmitOpenCL("shuffle_xor", generator, call, TypeOf(call), ArithmeticBasicValueType.UInt32);

    private static void MultiplyOpenCL(CLBackend backend, CLCodeGenerator generator, Value call)
    {
        var a = generator.Load(call[0]);
        var b = generator.Load(call[1]);
        using var statement = generator.BeginStatement(generator.Allocate(call));
        statement.AppendCast(ArithmeticBasicValueType.UInt64);
        statement.Append(a);
        statement.AppendCommand('*');
        statement.AppendCast(ArithmeticBasicValueType.UInt64);
        statement.Append(b);
    }

    private static void BarrierOpenCL(CLBackend backend, CLCodeGenerator generator, Value call)
    {
        using var statement = generator.BeginStatement("barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE)");
    }

    private static void EmitOpenCL(string function, CLCodeGenerator generator, Value call, params ArithmeticBasicValueType[] types)
    {
        var operands = Enumerable.Range(0, call.Count).Select(i => generator.Load(call[i])).ToList();
        using var statement = generator.BeginStatement(generator.Allocate(call), function);
        statement.BeginArguments();
        foreach (var (operand, type) in operands.Zip(types))
        {
            statement.AppendArgumentWithCast(operand, type);
        }

        statement.EndArguments();
    }

    private static ArithmeticBasicValueType TypeOf(Value call) => call.BasicValueType switch
    {
        BasicValueType.Float64 => ArithmeticBasicValueType.Float64,
        BasicValueType.Float32 => ArithmeticBasicValueType.Float32,
        _ => ArithmeticBasicValueType.Int32,
    };
}
