#include "petsc/errors.h"

#include <stdio.h>
#include <string.h>

void error_describe(const char *format, ...)
{
    char text[MESSAGE_CAPACITY];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    bicgqoi_fail(BICGQOI_ERROR_CALLBACK, text);
}

static PetscErrorCode catch_error(MPI_Comm comm, int line, const char *function, const char *file,
                                  PetscErrorCode code, PetscErrorType type, const char *message,
                                  void *context)
{
    (void)comm, (void)line, (void)file;
    error_trap *trap = context;
    if (trap->message[0] == '\0' && type == PETSC_ERROR_INITIAL)
        snprintf(trap->message, sizeof trap->message, "%s: %s", function, message ? message : "it failed");
    return code;
}

void trap_set(error_trap *trap)
{
    trap->message[0] = '\0';
    trap->installed = PetscPushErrorHandler(catch_error, trap) == 0;
}

static bicgqoi_status status_of(PetscErrorCode code)
{
    switch (code) {
    case PETSC_ERR_MEM:
        return BICGQOI_ERROR_MEMORY;
    case PETSC_ERR_SUP:
        return BICGQOI_ERROR_UNSUPPORTED;
    case PETSC_ERR_MAT_LU_ZRPVT:
    case PETSC_ERR_MAT_CH_ZRPVT:
        return BICGQOI_ERROR_SINGULAR;
    case PETSC_ERR_ARG_SIZ:
    case PETSC_ERR_ARG_IDN:
    case PETSC_ERR_ARG_NULL:
    case PETSC_ERR_ARG_WRONG:
    case PETSC_ERR_ARG_INCOMP:
    case PETSC_ERR_ARG_WRONGSTATE:
        return BICGQOI_ERROR_ARGUMENT;
    default:
        return BICGQOI_ERROR_CALLBACK;
    }
}

bicgqoi_status trap_release(error_trap *trap, PetscErrorCode code)
{
    if (trap->installed)
        (void)PetscPopErrorHandler();
    if (code == 0)
        return BICGQOI_OK;
    return trap->message[0] ? REFUSE(status_of(code), "%s", trap->message)
                            : REFUSE(status_of(code), "PETSc error %d", (int)code);
}

bicgqoi_status agree_on_status(MPI_Comm comm, bicgqoi_status status)
{
    static const char hearsay[] = "another rank";
    enum {
        WITNESS,
        INFORMED,
        UNAWARE
    };
    struct {
        int status;
        char message[MESSAGE_CAPACITY];
    } failure = {(int)status, ""};
    struct {
        int knowledge, rank;
    } own = {UNAWARE, 0}, first;
    if (status != BICGQOI_OK) {
        snprintf(failure.message, sizeof failure.message, "%s", bicgqoi_error_message());
        own.knowledge = strncmp(failure.message, hearsay, sizeof hearsay - 1) == 0 ? INFORMED : WITNESS;
    }
    int size = 1, witnesses = own.knowledge == WITNESS;
    if (MPI_Comm_size(comm, &size) || MPI_Comm_rank(comm, &own.rank) ||
        MPI_Allreduce(&own, &first, 1, MPI_2INT, MPI_MINLOC, comm))
        return REFUSE(BICGQOI_ERROR_CALLBACK, "MPI_Allreduce failed");
    if (first.knowledge == UNAWARE)
        return BICGQOI_OK;
    if (MPI_Bcast(&failure, (int)sizeof failure, MPI_BYTE, first.rank, comm) ||
        MPI_Allreduce(MPI_IN_PLACE, &witnesses, 1, MPI_INT, MPI_SUM, comm))
        return REFUSE(BICGQOI_ERROR_CALLBACK, "MPI failed to pass on an error");
    return witnesses == size ? REFUSE(failure.status, "%s", failure.message)
                             : REFUSE(failure.status, "rank %d: %s", first.rank, failure.message);
}

static PetscErrorCode code_of(bicgqoi_status status)
{
    switch (status) {
    case BICGQOI_ERROR_ARGUMENT:
        return PETSC_ERR_ARG_WRONG;
    case BICGQOI_ERROR_MEMORY:
        return PETSC_ERR_MEM;
    case BICGQOI_ERROR_SINGULAR:
        return PETSC_ERR_MAT_LU_ZRPVT;
    case BICGQOI_ERROR_UNSUPPORTED:
        return PETSC_ERR_SUP;
    default:
        return PETSC_ERR_LIB;
    }
}

PetscErrorCode raise_status(MPI_Comm comm, bicgqoi_status status)
{
    PetscCheck(status == BICGQOI_OK, comm, code_of(status), "%s", bicgqoi_error_message());
    return 0;
}
