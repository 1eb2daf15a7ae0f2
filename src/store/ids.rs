//! Lets ids be bound to statements, as text.

use crate::ids::{AccountName, CartId, OrderRef, PaymentRef, ProviderName, RefundRef, UniqueId};
use sqlx::{
    Encode, Postgres, Type,
    encode::IsNull,
    error::BoxDynError,
    postgres::{PgArgumentBuffer, PgHasArrayType, PgTypeInfo},
};

macro_rules! bind_as_text {
    ($($id:ty),*) => {$(
        impl Type<Postgres> for $id {
            fn type_info() -> PgTypeInfo {
                <&str as Type<Postgres>>::type_info()
            }
        }

        impl PgHasArrayType for $id {
            fn array_type_info() -> PgTypeInfo {
                <&str>::array_type_info()
            }
        }

        impl Encode<'_, Postgres> for $id {
            fn encode_by_ref(&self, buffer: &mut PgArgumentBuffer) -> Result<IsNull, BoxDynError> {
                <&str as Encode<Postgres>>::encode(self, buffer)
            }
        }
    )*};
}

bind_as_text!(AccountName, CartId, OrderRef, PaymentRef, ProviderName, RefundRef, UniqueId);
