//! Two instances of the real Quoin. One that has crashed is started afresh when it is next needed.

use std::{
    cell::RefCell,
    path::Path,
    rc::Rc,
    sync::{Arc, LazyLock},
    time::Duration,
};

use tokio::task::spawn_local;
use tokio_util::{sync::CancellationToken, task::TaskTracker};

use super::{
    api::Api,
    books::Kind,
    chance::Fault,
    link::{Link, TRIP},
    storage::Storage,
    world::World,
};
use crate::{
    app::{self, App, Surroundings},
    config::{Account, Settings},
    flows::worker::queue::{Queue, Room},
    ids::ProviderName,
    outbound::Client,
    providers::Provider,
    state::{Time, Urgency},
    store::Store,
};

pub const ACCOUNT: &str = "acme";
pub const PROVIDERS: [&str; 2] = ["first", "second"];

/// What is slow to make, and holds no state. Neither the store nor the client ever connects.
struct Common {
    settings: Vec<Arc<Settings>>,
    store: Store,
    client: Client,
}

static COMMON: LazyLock<Common> = LazyLock::new(|| {
    let settings = |(late, unsettled)| {
        let text = format!(
            "server.public_url = 'https://pay.example'
             database.url = 'postgres://127.0.0.1:1/none'
             providers = {{ first = {{}}, second = {{}} }}
             [accounts.{ACCOUNT}]
             mode = 'test'
             providers = {PROVIDERS:?}
             secret_key = 'key'
             success_code = 'success'
             pending_code = 'pending'
             return_hosts = ['acme.example']
             webhook_url = 'https://acme.example/'
             late_payment = '{late}'
             unsettled_refund = '{unsettled}'"
        );
        Arc::new(Settings::parse(&text, Path::new(".")).unwrap())
    };
    let policies = ["review", "refund"].map(|late| [(late, "confirm"), (late, "lapse")]);
    let settings: Vec<_> = policies.into_iter().flatten().map(settings).collect();
    let store = Store::new(&settings[0].database).unwrap();
    Common { settings, store, client: Client::new(Duration::from_secs(8)).unwrap() }
});

struct Instance {
    app: Arc<App>,
    room: Room,
    death: CancellationToken,
}

pub struct Service {
    pub world: Arc<World>,
    settings: Arc<Settings>,
    kinds: [Kind; 2],
    instances: [RefCell<Option<Rc<Instance>>>; 2],
    /// What the parties have yet to do.
    pub jobs: TaskTracker,
}

impl Service {
    pub fn new(world: Arc<World>) -> Self {
        let dice = &world.dice;
        let settings = COMMON.settings[dice.below(COMMON.settings.len() as u64) as usize].clone();
        let kinds = PROVIDERS.map(|_| match dice.below(8) {
            0 => Kind::OnlyLooksUp,
            1 => Kind::OnlyNotifies,
            _ => Kind::Able,
        });
        world.log(format_args!("{:?}, providers {kinds:?}", settings.accounts[ACCOUNT].policy));
        Self { world, settings, kinds, instances: Default::default(), jobs: TaskTracker::new() }
    }

    pub fn spawn(&self, job: impl Future + 'static) {
        spawn_local(self.jobs.track_future(async { drop(job.await) }));
    }

    fn instance(&self) -> Rc<Instance> {
        let mut place = self.instances[self.world.dice.below(2) as usize].borrow_mut();
        place.take_if(|instance| instance.death.is_cancelled());
        place.get_or_insert_with(|| self.start().into()).clone()
    }

    fn start(&self) -> Instance {
        let link = Link { world: self.world.clone(), death: CancellationToken::new() };
        let provider = |(name, kind): (&str, Kind)| {
            (name.into(), Box::new(Api::new(kind, link.clone())) as Box<dyn Provider>)
        };
        let surroundings = Surroundings {
            providers: PROVIDERS.into_iter().zip(self.kinds).map(provider).collect(),
            records: Arc::new(link.clone()),
            store: COMMON.store.clone(),
            client: COMMON.client.over(Arc::new(link.clone())),
            clock: self.world.clock.clone(),
        };
        let app = Arc::new(App::amid(self.settings.clone(), surroundings));
        Instance { room: Room::default(), app, death: link.death }
    }

    pub fn stop(&self) {
        let running = self.instances.iter().filter_map(RefCell::take);
        running.for_each(|instance| instance.death.cancel());
    }

    /// One request to either instance. `None` if it fails, or the instance dies.
    pub async fn serve<T>(
        &self,
        flow: impl AsyncFnOnce(&Arc<App>, &Account) -> app::Result<T>,
    ) -> Option<T> {
        let instance = self.instance();
        let served = flow(&instance.app, &self.settings.accounts[ACCOUNT]);
        let served = instance.death.run_until_cancelled(served).await?;
        served.inspect_err(|error| self.world.log(format_args!("error: {error}"))).ok()
    }

    /// Takes the worker's own step whenever work is due, in place of its alarm.
    pub async fn work<Q: Queue>(self: Rc<Self>, next_due: fn(&Storage) -> Option<Time>) {
        let world = &self.world;
        loop {
            let changed = world.storage_changed.notified();
            let Some(due) = next_due(&world.storage.borrow()) else {
                changed.await;
                continue;
            };
            if world.now() < due {
                let _ = tokio::time::timeout_at(world.clock.instant(due), changed).await;
                continue;
            }
            let instance = self.instance();
            let _taken = self.crowd(&instance.app);
            instance.death.run_until_cancelled(instance.room.step::<Q>(&instance.app)).await;
            world.pause(&[TRIP / 4]).await;
        }
    }

    /// Other payments' calls may leave no room for routine polls.
    fn crowd(&self, app: &App) -> Vec<impl Drop + use<>> {
        let mut taken = Vec::new();
        if self.world.strikes(Fault::ShortAllowance) && self.world.dice.percent(50) {
            let account = &ACCOUNT.into();
            for provider in &PROVIDERS.map(ProviderName::from) {
                while app.slots.has_room(account, provider, Urgency::Routine) {
                    taken.push(app.slots.take(account, provider));
                }
            }
        }
        taken
    }
}
